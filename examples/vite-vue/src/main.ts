import { persist } from 'parasync';
import { syncTabs } from 'parasync/network';
import { createApp } from 'vue';
import App from './App.vue';
import { registry } from './registry';
import './style.css';

persist(registry, localStorage, 'tone-vue');
syncTabs(registry, 'tone-vue').catch((error) => registry.report(error));
createApp(App).mount('#app');
